"""The HTML pages: their templates, and values in words for them."""
