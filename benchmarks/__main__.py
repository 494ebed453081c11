import argparse
import importlib
import os

PARTS = ("requests", "pdf", "refusals", "capacity", "scale", "growth")

parser = argparse.ArgumentParser(
    prog="benchmarks/run", description="Measure Plugipay, and print Markdown tables."
)
parser.add_argument("parts", nargs="*", help=f"Any of {', '.join(PARTS)}. By default, all.")
parser.add_argument("--quick", action="store_true", help="Fewer rounds and smaller sizes, to try it out.")
parser.add_argument(
    "--postgres", default="", metavar="URL", help="A server on which to make scratch databases."
)
parser.add_argument("--redis", default="", metavar="URL")
options = parser.parse_args()
if unknown := set(options.parts) - set(PARTS):
    parser.error(f"There is no part named {', '.join(unknown)}.")

# The installations read these when they are imported.
os.environ.update(PLUGIPAY_TEST_DATABASE_URL=options.postgres, PLUGIPAY_TEST_REDIS_URL=options.redis)
for part in options.parts or PARTS:
    importlib.import_module(f"benchmarks.{part}").run(quick=options.quick)
