# Sourced from the package's root. Copies the files that git does not ignore to a temporary folder,
# which is removed on exit, and moves to that copy.

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir "$scratch/pitman"
git ls-files --cached --others --exclude-standard | while read -r file; do
  [ ! -e "$file" ] || echo "$file"
done | tar -cf - -T - | tar -xf - -C "$scratch/pitman"
cd "$scratch/pitman"
