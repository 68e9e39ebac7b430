-- Runs the server's commands, with progress and cancellation.
local M = {}

-- The server's commands, each with what the user is told while it runs.
M.activities = {
  ['fip.evaluate'] = 'evaluating',
  ['fip.steps'] = 'reducing',
  ['fip.core'] = 'elaborating',
  ['fip.explain'] = 'deriving',
  ['fip.runFile'] = 'running the file',
}

-- A quicker answer comes with no flash of progress.
local PROGRESS_DELAY_MS = 400

---@type table<{ client: vim.lsp.Client, id: integer?, announced: boolean? }, true>
local running = {}

local function echo(text)
  vim.api.nvim_echo({ { text } }, false, {})
end

---@param client vim.lsp.Client
---@param buffer integer
---@param command string
---@param target table The command's one argument.
function M.send(client, buffer, command, target)
  local request = { client = client }
  local function on_answer(err, answer)
    if not running[request] then
      return
    end
    running[request] = nil
    if request.announced then
      echo('')
    end
    if err then
      vim.notify('fip: ' .. err.message, vim.log.levels.WARN)
    elseif answer then
      require('fip.results').show(command, answer)
    end
  end

  running[request] = true
  local params = { command = command, arguments = { target } }
  request.id = select(2, client:request('workspace/executeCommand', params, on_answer, buffer))
  vim.defer_fn(function()
    if running[request] and not client:is_stopped() then
      request.announced = true
      echo(('fip: %s… (:Fip cancel stops it)'):format(M.activities[command]))
    end
  end, PROGRESS_DELAY_MS)
end

function M.cancel()
  local cancelled = false
  for request in pairs(running) do
    if request.id and not request.client:is_stopped() then
      request.client:cancel_request(request.id)
      cancelled = true
    end
  end
  running = {}
  vim.notify(cancelled and 'fip: cancelled' or 'fip: nothing is running')
end

return M
