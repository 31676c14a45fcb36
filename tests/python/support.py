"""What the tests of the Python package share."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

QDOS = Path(os.environ["QDOS_PROGRAM"])
TESTS = Path(__file__).resolve().parent.parent


def call(*words, **options):
    return subprocess.run([str(word) for word in words], capture_output=True, text=True,
                          check=False, timeout=600, **options)


class InScratchFolder(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        cls.folder = Path(scratch.name)
