import subprocess
import sys


def test_it_can_be_imported_without_celery():
    """The benchmarks serve their baseline with it, under settings that name no broker."""
    code = "import sys, plugipay.runtime.web; print('celery' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"
