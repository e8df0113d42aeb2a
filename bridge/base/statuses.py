"""The exit statuses of the command."""

BAD_INPUT = 2
NO_ANSWER = 3
# A shell reports these for a program that SIGINT or SIGPIPE ended.
INTERRUPTED = 130
CLOSED_PIPE = 141
