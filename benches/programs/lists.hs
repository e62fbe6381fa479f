safe :: Int -> Int -> [Int] -> Bool
safe q d l = case l of [] -> True; h : t -> if h == q || h == q + d || h == q - d then False else safe q (d + 1) t
try' :: Int -> Int -> [Int] -> Int
try' n q l = if q > n then 0 else (if safe q 1 l then place n (q : l) else 0) + try' n (q + 1) l
size :: [Int] -> Int
size l = case l of [] -> 0; h : t -> 1 + size t
place n l = if size l == n then 1 else try' n 1 l
main = print (place 10 [])
