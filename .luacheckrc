std = "lua54"
max_line_length = 120
self = false
exclude_files = { "build*" }
files["tests"] = { std = "+busted" }
files["lua/triweave/meta"] = { unused = false, unused_args = false }
