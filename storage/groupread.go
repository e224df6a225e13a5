package storage

import (
	"cmp"
	"context"
	"regexp"
	"strings"
	"sync"
	"time"
)

const (
	// readsAtOnce is how many queries are under way before the next lookups wait, as a group.
	readsAtOnce = 2
	// readPatience ends that wait, so that stalled connections hold up no one else.
	readPatience = 50 * time.Millisecond
	// readTimeout stands in for the callers' contexts, none of which may end the query.
	readTimeout = 10 * time.Second
)

// plainID matches what cannot fail or bloat a query that others share.
var plainID = regexp.MustCompile(`^[0-9a-f-]{36}$`)

// A groupReader lets lookups of grants that queue for PostgreSQL share a query, which costs
// far more to send than a row costs to read. It is no cache: a lookup joins only a query
// that is yet to be sent, so it sees every revocation before it. A lone lookup never waits.
type groupReader struct {
	db       statements
	underWay chan struct{}
	patience time.Duration

	mu   sync.Mutex
	open *readGroup
}

func newGroupReader(db statements) *groupReader {
	return &groupReader{db: db, underWay: make(chan struct{}, readsAtOnce), patience: readPatience}
}

type readGroup struct {
	ids []string
	// found and err are final once done is closed.
	found map[string]Grant
	err   error
	done  chan struct{}
}

// GrantByID is Reader.GrantByID, which on a busy PostgreSQL shares its query.
func (s *Store) GrantByID(ctx context.Context, id string) (*Grant, error) {
	return s.lookups.lookUp(ctx, id, s.Reader.GrantByID)
}

// GrantInBrief is GrantByID for deciding whether an access token holds, and what it may
// reveal. The grant may lack its hashes, and all of the code and of a refresh token.
func (s *Store) GrantInBrief(ctx context.Context, id string) (*Grant, error) {
	return s.lookups.lookUp(ctx, id, s.grantInBrief)
}

// lookUp calls alone unless it would have to queue, which with no groupReader it never does.
func (r *groupReader) lookUp(ctx context.Context, id string, alone func(context.Context, string) (*Grant, error)) (*Grant, error) {
	if r == nil || !plainID.MatchString(id) {
		return alone(ctx, id)
	}
	select {
	case r.underWay <- struct{}{}:
		defer func() { <-r.underWay }()
		return alone(ctx, id)
	default:
		return r.join(ctx, id).await(ctx, id)
	}
}

func (g *readGroup) await(ctx context.Context, id string) (*Grant, error) {
	select {
	case <-g.done:
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	grant, found := g.found[id]
	if g.err != nil || !found || grant.ExpiresAt.Passed() {
		return nil, cmp.Or(classify(g.err), ErrNotFound)
	}
	// Others may have asked for the same one. Its slices are only ever replaced.
	grant.User = new(*grant.User)
	return &grant, nil
}

func (r *groupReader) join(ctx context.Context, id string) *readGroup {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.open == nil || len(r.open.ids) == maxGroup {
		r.open = &readGroup{found: map[string]Grant{}, done: make(chan struct{})}
		go r.send(ctx, r.open)
	}
	r.open.ids = append(r.open.ids, id)
	return r.open
}

func (r *groupReader) send(ctx context.Context, g *readGroup) {
	defer close(g.done)
	select {
	case r.underWay <- struct{}{}:
		defer func() { <-r.underWay }()
	case <-time.After(r.patience):
	}

	r.mu.Lock()
	if r.open == g {
		r.open = nil
	}
	r.mu.Unlock()
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), readTimeout)
	defer cancel()
	g.err = g.read(ctx, r.db)
}

// selectEachGrant takes IDs with spaces between them. The inner SELECT hides their number, so one plan
// serves every group, and LIMIT keeps that plan from becoming a join that scans the table.
const selectEachGrant = `SELECT found.* FROM unnest(string_to_array((SELECT CAST(? AS TEXT)), ' ')) AS wanted,
	LATERAL (` + selectGrants + `WHERE grants.id = wanted LIMIT 1) AS found`

func (g *readGroup) read(ctx context.Context, db statements) error {
	rows, err := db.QueryContext(ctx, selectEachGrant, strings.Join(g.ids, " "))
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		var grant Grant
		if err := rows.Scan(grant.fields()...); err != nil {
			return err
		}
		g.found[grant.ID] = grant
	}
	return rows.Err()
}
