"""What every subject shares: notices, progress, exhibits, formats and typed input."""
