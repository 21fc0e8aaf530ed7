"""Any table or report in each format that users take away."""
