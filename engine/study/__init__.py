"""The study: its document, its file and its evaluation."""
