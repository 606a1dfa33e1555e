"""Governing methodologies: versions, consultations, reviews, errors and notices."""
