"""The agency's public site: static pages and an Atom feed."""
