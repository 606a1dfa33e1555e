"""Identity providers, for single sign-on."""
