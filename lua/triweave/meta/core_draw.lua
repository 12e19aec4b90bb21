---@meta triweave.core_draw

---@class triweave.core_draw
local draw = {}

---Colours are written 0xRRGGBB, and lengths are in points.
---@class triweave.Pen
---@field stroke? integer
---@field fill? integer
---@field width? number
---@field opacity? number
---@field dash? number

---@class triweave.Camera
---@field box number[] x0, x1, y0, y1, z0, z1
---@field sides number[] the box's lengths
---@field centre number[] its middle on the page
---@field right number[]
---@field up number[]
---@field eye number[]
---@field flat? boolean

---See src/draw/paint.h and src/draw/render.h.
---@class triweave.Paint
---@field surface? triweave.surface_handle
---@field coat "plain"|"height"|"gaussian"|"mean"|"error"|"isophotes"
---@field scale? triweave.plot.Scale
---@field colour? integer
---@field reference? triweave.surface_handle
---@field bands? number
---@field light? number
---@field min? triweave.surface_handle
---@field max? triweave.surface_handle
---@field slack? number
---@field alarm? integer
---@field levels? triweave.array
---@field opacity? number of a layer after the first
---@field clipped? boolean
---@field extent? number[] of a survey

---Dots; with `to_x` and `to_y`, segments; with `joined`, one line through the points.
---@class triweave.Marks
---@field x triweave.array
---@field y triweave.array
---@field z? triweave.array
---@field to_x? triweave.array
---@field to_y? triweave.array
---@field to_z? triweave.array
---@field joined? boolean
---@field values? triweave.array

---See src/draw/marks.h.
---@class triweave.MarkStyle: triweave.Pen
---@field radius? number
---@field scale? triweave.plot.Scale
---@field surface? triweave.surface_handle
---@field behind? boolean

---@class triweave.canvas
local Canvas = {}

---@class triweave.scene
local Scene = {}

---A white page.
---@param format "png"|"svg"|"pdf"
---@param width integer in pixels
---@param height integer in pixels
---@param scale number pixels to a point
---@return triweave.canvas? canvas
---@return string? message
function draw.canvas(format, width, height, scale) end

---@param text string
---@return number length at size 1
function draw.text_width(text) end

---@param canvas triweave.canvas
---@param camera triweave.Camera
---@return triweave.scene
function draw.scene(canvas, camera) end

---The values of a paint's coat at `side` x `side` places spread over its extent, row by row.
---@param paint triweave.Paint
---@param side integer
---@return triweave.array
function draw.survey(paint, side) end

---The finite values in rising order. Of a long array, an even sample between the least and the greatest.
---@param array triweave.array
---@param absolute? boolean
---@return triweave.array
function draw.ranked(array, absolute) end

---@param mesh userdata
---@param window triweave.plot.Window
---@return triweave.Marks
function draw.vertices(mesh, window) end

---@param mesh userdata
---@param window triweave.plot.Window
---@return triweave.Marks
function draw.edges(mesh, window) end

---The pieces in view: six coordinates each, and their ordinates. Nil if they have more than `most` points.
---@param shape userdata
---@param window triweave.plot.Window
---@param most integer
---@param triangle? integer only its pieces
---@return { corners: triweave.array, ordinates: triweave.array, degree: integer? }?
function draw.pieces(shape, window, most, triangle) end

---Interleaved columns as little-endian floats of 4 or 8 bytes, in base 64. The numbers take the items of `offsets` and
---`units` in turn, and are stored as (number - offset) / unit.
---@param block { [integer]: triweave.array, bytes: integer, offsets: number[], units: number[] }
---@return string
function draw.packed(block) end

---@param points number[] x1, y1, x2, y2, ...; NaN breaks the line
---@param pen triweave.Pen
function Canvas:path(points, pen) end

---@param x number
---@param y number
---@param radius number
---@param pen triweave.Pen
function Canvas:circle(x, y, radius, pen) end

---Draw only inside a rectangle from now on; without one, anywhere.
---@param left? number
---@param top? number
---@param width? number
---@param height? number
function Canvas:clip(left, top, width, height) end

---Fill a rectangle with a scale's palette, from the bottom up.
---@param left number
---@param top number
---@param width number
---@param height number
---@param scale triweave.plot.Scale
function Canvas:ramp(left, top, width, height, scale) end

---@param text string valid UTF-8
---@param x number
---@param y number of the baseline
---@param size number
---@param angle number
---@param pen triweave.Pen its stroke makes a halo
function Canvas:text(text, x, y, size, angle, pen) end

---@return string? content of the file
---@return string? message
function Canvas:finish() end

function Canvas:close() end

---Draw a surface, and up to two translucent ones with it.
---@param solid triweave.Paint
---@param ... triweave.Paint
function Scene:render(solid, ...) end

---@param marks triweave.Marks
---@param style triweave.MarkStyle
function Scene:marks(marks, style) end

---@param x number
---@param y number
---@param z? number
---@return number x on the page
---@return number y
---@return number depth
function Scene:project(x, y, z) end

function Scene:close() end

return draw
