---@meta

---@class triweave.core
local core = {}

---The columns zx, zy, and for order 2 also zxx, zxy, zyy; or nil and a message.
---@param mesh userdata a mesh's handle
---@param z triweave.array
---@param estimator string
---@param order integer
---@return triweave.array? zx
---@return triweave.array|string ...
function core.estimate(mesh, z, estimator, order) end
