from collections.abc import Mapping
from typing import Any

from plugipay.documents.data import Document
from plugipay.documents.samples import sample_document
from plugipay.documents.selectors import letterhead_for
from plugipay.documents.template_config import complete_config
from plugipay.workspaces.models import Workspace


def preview_document(
    workspace: Workspace, kind: str, config: Mapping[str, Any], *, is_test: bool = True
) -> Document:
    """Sample figures under the workspace's brand and an unsaved config."""
    letterhead = letterhead_for(workspace, None, complete_config(kind, config))
    tax_rate = workspace.tax_rate if workspace.tax_enabled else None
    return sample_document(
        "invoice" if kind == "invoice" else "receipt", letterhead, tax_rate=tax_rate, is_test=is_test
    )
