"""`tailwright inspect`: what the importer made of a file, and why."""

import argparse
from dataclasses import asdict

from engine.claims import exhibits
from engine.commands.json_output import json_text, notice_fields
from engine.commands.reading import declare_listing, listing_from
from engine.commands.text import headline_text, joined, notices_text, table_text


def declare(parser: argparse.ArgumentParser) -> None:
    declare_listing(parser)


def run(arguments: argparse.Namespace) -> str:
    listing = listing_from(arguments)
    if arguments.json:
        facts = {"claims": len(listing.claims), **exhibits.listing_facts(listing)}
        decisions = [asdict(decision) for decision in listing.decisions]
        return json_text(facts | {"decisions": decisions} | notice_fields(listing.notices))
    tables = (
        exhibits.decisions_table(listing),
        exhibits.reconciliation_table(listing),
        exhibits.set_aside_table(listing),
        exhibits.largest_claims_table(listing),
    )
    headline = headline_text(listing.file_name, exhibits.listing_headline(listing))
    return joined((headline, *map(table_text, tables), notices_text(listing.notices)))
