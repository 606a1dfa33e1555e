"""How a methodology is governed: its versions, reviews, errors and notices."""
