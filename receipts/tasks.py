from receipts.services.pdf import render_receipt_pdf

__all__ = ["render_receipt_pdf"]
