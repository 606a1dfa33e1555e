"""Corrections, verification and backups of the record."""
