package account

import (
	"cmp"
	"fmt"
	"hash/maphash"
	"slices"
)

var (
	uniqueColumns = [...]string{"email", "id", "username"}
	repeatSeed    = maphash.MakeSeed()
)

// repeats finds values that a file holds twice, in 16 bytes for each. It keeps
// hashes, in buckets small enough to grow and sort cheaply. A collision, about
// one in ten million for a million rows, refuses the file; the next run passes.
type repeats [256][]sighting

type sighting struct {
	hash   uint64
	line   int32
	column int8
}

func (r *repeats) add(row importRow) {
	for column, value := range [...]string{row.user.Email, row.user.ID, row.user.Username} {
		if value != "" {
			hash := maphash.Comparable(repeatSeed, [2]string{uniqueColumns[column], value})
			r[hash%256] = append(r[hash%256], sighting{hash, int32(row.line), int8(column)}) //nolint:gosec // No file has 2^31 lines.
		}
	}
}

// report names each repeat, in the order of the file.
func (r *repeats) report(reject func(line int, problem error)) {
	var repeated [][2]sighting
	for _, bucket := range r {
		slices.SortFunc(bucket, func(a, b sighting) int { return cmp.Or(cmp.Compare(a.hash, b.hash), cmp.Compare(a.line, b.line)) })
		for i := 1; i < len(bucket); i++ {
			if bucket[i].hash == bucket[i-1].hash {
				repeated = append(repeated, [2]sighting{bucket[i], bucket[i-1]})
			}
		}
	}
	slices.SortFunc(repeated, func(a, b [2]sighting) int {
		return cmp.Or(cmp.Compare(a[0].line, b[0].line), cmp.Compare(a[0].column, b[0].column))
	})
	for _, pair := range repeated {
		reject(int(pair[0].line), fmt.Errorf("the %s is the same as on line %d", uniqueColumns[pair[0].column], pair[1].line))
	}
}
