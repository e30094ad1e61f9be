"""Premium principles: what to charge for one claim to a layer, or for its annual loss."""
