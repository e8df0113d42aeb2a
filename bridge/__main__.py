"""``python -m bridge`` runs the ``clustersync`` command."""

from bridge.cli.app import main

if __name__ == "__main__":
    main()
