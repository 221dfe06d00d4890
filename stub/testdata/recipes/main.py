"""Uses native modules on a thread, and starts its own interpreter."""

import concurrent.futures
import sqlite3
import subprocess
import sys


def greeting() -> str:
    return str(sqlite3.connect(":memory:").execute("select 'hello'").fetchone()[0])


with concurrent.futures.ThreadPoolExecutor() as pool:
    word: str = pool.submit(greeting).result()
said: str = subprocess.check_output([sys.executable, "-c", f"import ssl; print({word!r})"], text=True)
print("the child says:", said, end="")
