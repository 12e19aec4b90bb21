---@meta

---@class triweave.core
local core = {}

---Evenly graded sites over a mesh's domain, those on the boundary first.
---@param mesh userdata a mesh's handle
---@param cells integer about how many
---@return triweave.array x
---@return triweave.array y
---@return triweave.array from the sites at which the boundary's segments start
---@return triweave.array to and end
---@return integer boundary_count
function core.coarse_sites(mesh, cells) end
