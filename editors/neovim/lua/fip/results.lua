-- Shows answers: a short value as a message, anything else in a read-only split beside the source.
local M = {}

local SHORT_VALUE = 80

---@type integer? Every answer reuses one buffer.
local buffer

local function is_short(text)
  -- A message that does not fit the command line stops the user with a prompt.
  return not text:find('\n') and vim.api.nvim_strwidth(text) <= math.min(SHORT_VALUE, vim.v.echospace)
end

local function fill(answer)
  if not (buffer and vim.api.nvim_buf_is_loaded(buffer)) then
    buffer = vim.api.nvim_create_buf(false, true)
    vim.api.nvim_buf_set_name(buffer, 'fip://result')
    vim.bo[buffer].bufhidden = 'wipe'
    vim.keymap.set('n', 'q', '<Cmd>bwipeout<CR>', { buffer = buffer, desc = 'Close the result' })
  end
  vim.bo[buffer].modifiable = true
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, vim.split((answer.folding or answer).text, '\n', { plain = true }))
  vim.bo[buffer].modifiable = false
  vim.bo[buffer].syntax = answer.language == 'fip' and 'fip' or ''
end

--- How many premises deep a line of a derivation is. Each level takes three columns.
local function depth(number)
  return math.floor(vim.fn.strchars(vim.fn.matchstr(vim.fn.getline(number), '^[ │├└─⋮]*')) / 3)
end

--- The 'foldexpr' of a derivation: a judgement folds together with its premises.
function M.fold_level(number)
  local own = depth(number)
  return depth(number + 1) > own and '>' .. own + 1 or own
end

---@param command string
---@param answer { title: string, text: string, language: 'fip'|'text', composition: table?, folding: table? }
function M.show(command, answer)
  if command == 'fip.evaluate' and is_short(answer.text) then
    return vim.notify(answer.text)
  end
  fill(answer)
  local window = vim.fn.bufwinid(buffer)
  if window == -1 then
    window = vim.api.nvim_open_win(buffer, false, { split = vim.o.columns >= 160 and 'right' or 'below', win = -1 })
  end
  local options = vim.wo[window][0]
  -- A grid's text starts with its title.
  options.winbar = answer.composition and '' or vim.fn.strtrans(answer.title):gsub('%%', '%%%%')
  options.number, options.relativenumber, options.signcolumn = false, false, 'no'
  options.breakindent, options.linebreak = true, true
  options.wrap = answer.composition == nil -- Wrapping would break up a grid's columns.
  options.foldexpr, options.foldtext = "v:lua.require'fip.results'.fold_level(v:lnum)", ''
  options.foldmethod, options.foldenable = 'expr', answer.folding ~= nil
  options.foldlevel = 0 -- A change of level resets the folds that the user opened in the last answer.
  options.foldlevel = tonumber(answer.folding and answer.folding.openLevels) or 99
  vim.api.nvim_win_set_cursor(window, { 1, 0 })
end

return M
