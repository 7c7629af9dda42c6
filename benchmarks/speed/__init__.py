"""One module a topic. Each has a docstring, a `TITLE` and a function `rows`."""
