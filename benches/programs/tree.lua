local function insert(t, key)
  if t == nil then return { key = key, left = nil, right = nil }
  elseif key < t.key then t.left = insert(t.left, key)
  else t.right = insert(t.right, key) end
  return t
end
local function has(t, key)
  local seen = false
  while t ~= nil and not seen do
    if key == t.key then seen = true
    elseif key < t.key then t = t.left
    else t = t.right end
  end
  return seen
end
local root, seed, found = nil, 1, 0
for i = 1, 30000 do seed = seed * 1021 % 1000003; root = insert(root, seed) end
for i = 1, 1000000 do if has(root, i) then found = found + 1 end end
print(found)
