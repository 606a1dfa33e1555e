"""Reads the IMF's and the World Bank's statistics, in the layouts that they are downloaded in."""
