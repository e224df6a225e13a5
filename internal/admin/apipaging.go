package admin

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

const (
	defaultLimit = 100
	maxLimit     = 500
)

// A list is one page of items. Next is null on the last.
type list[Item any] struct {
	Items []Item  `json:"items"`
	Next  *string `json:"next"`
}

func listOf[Row, Item any](rows []Row, next string, item func(Row) Item) list[Item] {
	l := list[Item]{Items: make([]Item, len(rows))}
	for i, row := range rows {
		l.Items[i] = item(row)
	}
	if next != "" {
		l.Next = &next
	}
	return l
}

// listQuery reads a list's filters, and the size of its pages.
func (c Call) listQuery(filters ...string) (q query, limit int, err error) {
	if q, err = readQuery(c.r, slices.Concat(filters, []string{"limit"})...); err != nil {
		return nil, 0, err
	}
	for _, name := range filters {
		// A caller that looks up an address which it forgot to fill in must not get everyone.
		if value, sent := q[name]; sent && strings.TrimSpace(value) == "" && name != "cursor" && name != "q" {
			return nil, 0, badField(name, "the filter %s is empty; give it a value, or leave it out", name)
		}
	}
	if limit, err = strconv.Atoi(cmp.Or(q["limit"], strconv.Itoa(defaultLimit))); err != nil || limit < 1 || limit > maxLimit {
		return nil, 0, badField("limit", "the limit must be from 1 to %d", maxLimit)
	}
	return q, limit, nil
}
