"""From a template to HTML, and from HTML to the document tree."""
