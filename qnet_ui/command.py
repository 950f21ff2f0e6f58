"""The `qnet` command: a subcommand goes to the library, and anything else serves the app."""

import sys


def main() -> int:
    arguments = sys.argv[1:]
    # Imported late, so that a subcommand doesn't wait for Streamlit.
    if arguments and (not arguments[0].startswith("-") or arguments[0] in ("-h", "--help", "--version")):
        from qnet_core import cli

        return cli.main(arguments)
    from qnet_ui.serve import serve

    return serve(arguments)
