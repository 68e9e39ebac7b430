-- The words that :Fip takes.
local requests = require('fip.requests')
local server = require('fip.server')

local M = {}

local function at_cursor(command, kind)
  return function()
    local buffer = vim.api.nvim_get_current_buf()
    local client = server.client(buffer)
    if not client then
      local reason = vim.api.nvim_buf_get_name(buffer) == '' and 'Save it first' or 'See :checkhealth fip'
      return vim.notify('fip: no server is attached to this buffer. ' .. reason, vim.log.levels.WARN)
    end
    local here = vim.lsp.util.make_position_params(0, client.offset_encoding)
    requests.send(client, buffer, command, { uri = here.textDocument.uri, position = here.position, kind = kind })
  end
end

local actions = {
  evaluate = at_cursor('fip.evaluate'),
  steps = at_cursor('fip.steps', 'short'),
  fullsteps = at_cursor('fip.steps'),
  core = at_cursor('fip.core'),
  explain = at_cursor('fip.explain'),
  composition = at_cursor('fip.explain', 'composition'),
  run = at_cursor('fip.runFile'),
  cancel = requests.cancel,
  restart = server.restart,
  lens = function()
    vim.lsp.codelens.run()
  end,
  log = function()
    vim.cmd.sview({ vim.fn.fnameescape(vim.lsp.log.get_filename()) })
  end,
}

function M.complete(prefix)
  local words = vim.tbl_filter(function(word)
    return vim.startswith(word, prefix)
  end, vim.tbl_keys(actions))
  table.sort(words)
  return words
end

function M.run(word)
  local action = actions[vim.trim(word)]
  if not action then
    return vim.notify('fip: :Fip takes one of ' .. table.concat(M.complete(''), ', '), vim.log.levels.WARN)
  end
  action()
end

return M
