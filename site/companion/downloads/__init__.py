"""What a reader takes away: the library's wheel, and each page as a notebook or as Markdown."""
