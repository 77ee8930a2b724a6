"""`python -m ifcj`."""

from ifcj.cli import main

if __name__ == "__main__":
    main()
