#!/usr/bin/env python
from plugipay.cli import main

if __name__ == "__main__":
    main()
