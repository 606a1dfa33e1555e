"""An invented agency's book, made through the application API and dated relative to today."""

from ratingbook.interfaces.demo.builder import make_demo

__all__ = ["make_demo"]
