"""What Jaffle runs inside a Jupyter kernel. Apps build on `jaffle.app.base`."""
