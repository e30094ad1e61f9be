"""Who runs the chunks of a long simulation: threads, local processes or a Dask cluster."""
