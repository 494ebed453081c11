from tests.imports.files import import_file

__all__ = ["import_file"]
