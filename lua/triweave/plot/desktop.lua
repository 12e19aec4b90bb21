-- Hand a file to the user's browser.
local desktop = {}

---@param word string
---@return string
local function quoted(word)
  return "'" .. word:gsub("'", "'\\''") .. "'"
end

---@param variable string
---@return string? value nil if it is empty
local function setting(variable)
  local value = os.getenv(variable)
  return value ~= "" and value or nil
end

---An unused name in the folder for temporary files.
---@param extension string
---@return string
function desktop.new_path(extension)
  local unique = os.tmpname()
  os.remove(unique)
  return ("%s/triweave-%s.%s"):format(setting("TMPDIR") or "/tmp", unique:match("%w+$"), extension)
end

---@return string? command
local function browser()
  local display = setting("DISPLAY") or setting("WAYLAND_DISPLAY")
  local macos = not setting("SSH_CONNECTION") and os.execute("test -d /System/Library/CoreServices")
  local candidates = (setting("BROWSER") or "") .. (macos and ":open" or "") .. (display and ":xdg-open" or "")
  for command in candidates:gmatch("[^:]+") do
    if os.execute("command -v " .. quoted(command:match("%S+") or "") .. " >/dev/null 2>&1") then
      return command
    end
  end
end

---Start a browser on a file, without waiting for it.
---@param path string
---@return boolean started
function desktop.open(path)
  local command = browser()
  if not command then
    return false
  end
  -- By custom, %s in BROWSER stands for the file.
  local before, after = command:match("^(.-)['\"]?%%s['\"]?(.*)$")
  return os.execute((before or command .. " ") .. quoted(path) .. (after or "") .. " </dev/null >/dev/null 2>&1 &")
    == true
end

return desktop
