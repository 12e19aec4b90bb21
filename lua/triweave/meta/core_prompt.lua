---@meta triweave.core_prompt

---@class triweave.core_prompt
local prompt = {}

---@class triweave.editor
local Editor = {}

---A line editor on the standard streams.
---@return triweave.editor
function prompt.open() end

---Read a line. At Tab the completer gets the text before the cursor and the terminal's width, and gives what to
---insert and what to show.
---@param text string the prompt
---@param completer fun(before: string, width: integer): string?, string?
---@return string? line nil at the end of the input, and after a signal
function Editor:read(text, completer) end

---Add to the history.
---@param entry string
function Editor:remember(entry) end

return prompt
