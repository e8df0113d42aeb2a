"""What all readers share: the request, and the splitting of text into words, numbers and elements."""
