"""The kernels that several engines need. Any engine may call them."""
