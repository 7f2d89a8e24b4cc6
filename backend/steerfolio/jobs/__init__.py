"""Long work in parts, on worker processes here or on a Dask cluster."""
