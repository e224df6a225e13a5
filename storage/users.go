package storage

import (
	"context"

	"github.com/uptrace/bun"
)

// A User is an account.
type User struct {
	bun.BaseModel `bun:"users"`

	ID           string `bun:",pk"`
	Email        string
	Username     string `bun:",nullzero"`
	Name         string
	Groups       List `bun:"group_names"`
	Verified     bool
	Disabled     bool
	PasswordHash string // empty until an invitation is accepted
	// ImportedKind names the kind of PasswordHash while it is another product's.
	ImportedKind string
	// Epoch rises when credentials change, which voids sign-ins that are under way.
	Epoch     int64
	CreatedAt Time
}

// UserByID returns an account.
func (r Reader) UserByID(ctx context.Context, id string) (*User, error) {
	return one[User](ctx, r.where("id = ?", id))
}

// UserByEmail returns the account with a normal address.
func (r Reader) UserByEmail(ctx context.Context, email string) (*User, error) {
	return one[User](ctx, r.where("email = ?", email))
}

// ImportedKinds lists the kinds of imported hash that accounts still have.
func (r Reader) ImportedKinds(ctx context.Context) ([]string, error) {
	return r.distinct(ctx, "users", "imported_kind")
}

// distinct lists the few non-empty values of an indexed column by hopping from
// one to the next, where SELECT DISTINCT would read every row.
func (r Reader) distinct(ctx context.Context, table, column string) (values []string, err error) {
	err = r.db.NewRaw(`
		WITH RECURSIVE hops (hop) AS (
			SELECT MIN(?1) FROM ?0 WHERE ?1 > ''
			UNION ALL
			SELECT (SELECT MIN(?1) FROM ?0 WHERE ?1 > hop) FROM hops WHERE hop IS NOT NULL
		)
		SELECT hop FROM hops WHERE hop IS NOT NULL`, bun.Ident(table), bun.Ident(column)).Scan(ctx, &values)
	return values, classify(err)
}

// LockUser returns an account, and keeps other transactions from changing it.
func (tx *Tx) LockUser(ctx context.Context, id string) (*User, error) {
	return one[User](ctx, tx.locking(tx.where("id = ?", id), "NO KEY UPDATE"))
}

// CreateUser fails with ErrDuplicate if the ID, address or username is in use.
func (tx *Tx) CreateUser(ctx context.Context, user *User) error { return tx.insert(ctx, user) }

// UpdateUser saves an account that LockUser returned.
func (tx *Tx) UpdateUser(ctx context.Context, user *User) error {
	return touched(tx.db.NewUpdate().Model(user).WherePK().Exec(ctx))
}

// DeleteUser removes an account and all that hangs on it. It fails while the
// account has sessions, whose apps have to be told first.
func (tx *Tx) DeleteUser(ctx context.Context, id string) error {
	if err := tx.DeleteMarks(ctx, id); err != nil {
		return err
	}
	return tx.execOne(ctx, "DELETE FROM users WHERE id = ?", id)
}
