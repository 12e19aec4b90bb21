# Command lines written against release 1.0. They use every command and option, and must work on every later release.
# Never edit them: what a later release adds goes into a script of its own. They write into the current folder.
set -eu -o pipefail
trap 'echo "line $LINENO failed"' ERR

# The last line of the input has these numbers.
ends_with() {
  tail -n 1 | awk -F, -v wanted="$*" '
    { count = split(wanted, value, " "); good = NF == count; found = $0 }
    { for (i = 1; i <= count; i++) good = good && $i ~ /^-?[0-9]/ && ($i - value[i]) ^ 2 < 1e-14 }
    END { if (!good) { print found " is not " wanted; exit 1 } }'
}
has() { grep -a -- "$1" >/dev/null; }
exits() { local status=0; "${@:2}" 2>/dev/null || status=$?; [ "$status" = "$1" ]; }

# z = 1 + 2 x + 3 y on the square [0, 2] x [0, 2].
printf '%s\n' x,y,z 0,0,1 2,0,5 2,2,11 0,2,7 1,1,6 >plane.csv
printf '%s\n' x,y 0.5,1 >at.csv
printf '%s\n' x,y 0,0 2,0 0,2 >outline.csv
printf '%s\n' title 'n;e;h' '0;0;1,5' '0;2;1,5' '2;0;1,5' '2;2;-9' >odd.txt

triweave --version | has '[0-9]\.[0-9]'
triweave --help | has eval
triweave eval -h | has --at
triweave --threads 1 -e 'print(tw.threads())' | ends_with 1
echo 'print(require("triweave").fn(arg[1])(2, 3))' >script.lua
triweave script.lua 'x * y' | ends_with 6
triweave - 'x + y' <script.lua | ends_with 5
echo 'a + 1' | triweave -i -e 'a = 2' | ends_with 3
exits 1 triweave integrate absent.csv
exits 2 triweave integrate plane.csv --no-such-option

triweave eval plane.csv --at at.csv --derivatives 2 | ends_with 0.5 1 5 2 3 0 0 0
triweave eval - --at at.csv --at-columns y,x --output values.csv <plane.csv
ends_with 1 0.5 4.5 <values.csv
triweave grid plane.csv --size 3x3 --extent -1,3,-1,3 --outside extend -o - | ends_with 3 3 11
triweave grid plane.csv --cell 1 --quantity mean -o - | ends_with 2 2 0
triweave grid plane.csv --size 3x3 --epsg 32632 -o plane.tif
has '^II' <plane.tif
triweave contour plane.csv --levels 4,6 --tolerance 0.01 --extent 0,2,0,1 -o - | has '"level"'
triweave export plane.csv --density 2 --extent 0,1,0,1 -o plane.obj
has '^f ' <plane.obj
triweave fit plane.csv --scheme kashyap --set rounds=1 --gradients planes -o plane.tws
triweave integrate plane.tws | ends_with 24
triweave integrate plane.tws --outline outline.csv | ends_with 8.66666667
triweave integrate plane.csv --sample 'x * y' --threads 2 | ends_with 4
triweave integrate plane.csv --min -0.5 --max '20 + x' --duplicates error --rescale | ends_with 24
triweave integrate plane.csv --timings 2>&1 | has scheme
triweave integrate odd.txt --columns e,n,3 --nodata -9 --delimiter ';' --decimal comma --header yes --skip 1 \
  --encoding cp1251 | ends_with 3

echo 1,3 >breaklines.csv
triweave mesh plane.csv --breaklines breaklines.csv --max-edge 2 -o triangles.csv
wc -l <triangles.csv | ends_with 5
head -n 2 triangles.csv >one.csv
triweave integrate plane.csv --triangles one.csv --sample 3 | ends_with 3
triweave dimension plane.csv --split none --degree 2 --smoothness 1 -o set.csv | ends_with 8
wc -l <set.csv | ends_with 9

triweave schemes | has clough-tocher
triweave check clough-tocher --set cross=centroids --seed 2 | has continuity
triweave compare plane.csv --schemes linear --csv | has '^linear'
triweave compare plane.csv --scheme linear,kashyap --set rounds=1 --folds 2 --seed 2 --csv | has '^kashyap'
triweave compare plane.csv --schemes linear,powell-sabin | has '^powell-sabin'

triweave plot plane.csv --show height --range 0,12 --palette grey --levels 4,6 --extent 0,2,0,1 --mesh --sites \
  --title plane --x-label east --y-label north --z-label up --size 400x300 -o map.svg
has north <map.svg
triweave plot plane.csv --schemes linear,clough-tocher --show error --formula x --drape --camera 30,40 --z-range 0,9 \
  --exaggeration 0.2 --size 400 -o errors.png
has PNG <errors.png
triweave plot plane.csv --scheme clough-tocher --step 2 --show net --triangle 1 --labels -o net.pdf
has %PDF <net.pdf
triweave plot plane.csv --scheme clough-tocher --steps --show jumps --order 1 -o steps.html
has '<canvas' <steps.html
