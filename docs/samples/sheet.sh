keller compile --term 'a * (a + 1)' --rho 'a=(L,1)' --sd 1 --derivation --format latex > derivation.tex
keller compile --environments --format latex nesting > environments.tex
keller trace --cbv --from 0 --to 6 --blank SP,stack --format latex closure > trace-blank.tex
keller trace --cbv --from 0 --to 6 --format latex closure > trace.tex
keller debug square --batch -x 'goto 14' -x 'export tikz picture.tex'
