"""The classes that an `app` block can name."""
