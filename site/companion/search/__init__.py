"""The book as passages of plain text, which the search page ranks, quotes and links to."""
