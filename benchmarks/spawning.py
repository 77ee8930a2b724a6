"""The `ifcj` command with its workers spawned, as they are on Windows and macOS."""

import multiprocessing

from ifcj.commands.main import main

if __name__ == "__main__":
    multiprocessing.set_start_method("spawn")
    main()
