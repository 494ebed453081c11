"""The merchant's pages. Each section is a subpackage with its own URLs, templates and translations."""
