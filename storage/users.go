package storage

import (
	"cmp"
	"context"
	"slices"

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
	// GivenName and FamilyName are empty unless someone has set them.
	GivenName, FamilyName string
	Attributes            Attributes
	// Linked and UpstreamGroups follow from the account's identities: whether any counts, and the
	// groups that they give. Groups are only those that an admin gave.
	Linked         bool
	UpstreamGroups List
	// Locale is the language that its user chose, if they did.
	Locale string

	// These are read only by EachUser and WholeUsers, and written only by CreateUsers.
	Factors    Factors    `bun:"rel:has-many,join:id=user_id"`
	Identities Identities `bun:"rel:has-many,join:id=user_id"`
}

// AllGroups are those that count.
func (u *User) AllGroups() List {
	if len(u.UpstreamGroups) == 0 {
		return u.Groups
	}
	return u.Groups.With(u.UpstreamGroups...)
}

// The statuses of an account.
const (
	Active     = "active"
	Disabled   = "disabled"
	NoPassword = "no password"
	Unverified = "unverified"
)

// Status is the first thing that stands between an account and a sign-in, or else Active.
func (u *User) Status() string {
	switch {
	case u.Disabled:
		return Disabled
	case u.PasswordHash == "" && !u.Linked:
		return NoPassword
	case !u.Verified:
		return Unverified
	}
	return Active
}

// userColumns and fields are a User in a query that is written by hand.
const userColumns = "users.id, email, COALESCE(username, ''), name, group_names, verified, disabled, password_hash, imported_kind, epoch, created_at, " +
	"given_name, family_name, attributes, linked, upstream_groups, users.locale"

func (u *User) fields() []any {
	return []any{
		&u.ID, &u.Email, &u.Username, &u.Name, &u.Groups, &u.Verified, &u.Disabled, &u.PasswordHash, &u.ImportedKind, &u.Epoch, &u.CreatedAt,
		&u.GivenName, &u.FamilyName, &u.Attributes, &u.Linked, &u.UpstreamGroups, &u.Locale,
	}
}

// UserByID returns an account.
func (r Reader) UserByID(ctx context.Context, id string) (*User, error) {
	return one[User](ctx, r.where("id = ?", id))
}

// UserByEmail returns the account with a normal address.
func (r Reader) UserByEmail(ctx context.Context, email string) (*User, error) {
	return onePrepared[User](ctx, r, "email = ?", email)
}

// EachUser visits every account, in the order of the addresses.
func (r Reader) EachUser(ctx context.Context, visit func(*User) error) error {
	return inOrder(ctx, r, whole, "email", func(u *User) string { return u.Email }, visit)
}

// whole makes a query of accounts bring their Factors and Identities.
func whole(query *bun.SelectQuery) *bun.SelectQuery {
	oldestFirst := func(related *bun.SelectQuery) *bun.SelectQuery { return related.Order("created_at", "id") }
	return query.Relation("Factors", oldestFirst).Relation("Identities", oldestFirst)
}

// EmailsFrom returns up to limit addresses that start with prefix.
func (r Reader) EmailsFrom(ctx context.Context, prefix string, limit int64) (emails []string, err error) {
	err = r.where("email >= ? AND email < ?", prefix, prefix+pastAll).Table("users").Column("email").Order("email").Limit(limit).Scan(ctx, &emails)
	return emails, classify(err)
}

// Namesakes returns the ID, address and username of every account that shares
// one of them with any of the given users.
func (r Reader) Namesakes(ctx context.Context, users []*User) ([]*User, error) {
	ids, emails, usernames := []string{""}, []string{""}, []string{""}
	for _, user := range users {
		ids, emails = append(ids, user.ID), append(emails, user.Email)
		if user.Username != "" {
			usernames = append(usernames, user.Username)
		}
	}
	return all[User](ctx, r.where("id IN (?) OR email IN (?) OR username IN (?)", bun.List(ids), bun.List(emails), bun.List(usernames)).
		Column("id", "email", "username"))
}

// WholeUsers returns the accounts that have some IDs, with their Factors and Identities.
func (r Reader) WholeUsers(ctx context.Context, ids []string) (users []*User, err error) {
	err = r.where("id IN (?)", bun.List(append([]string{""}, ids...))).Model(&users).Apply(whole).Scan(ctx)
	return users, classify(err)
}

// UserIDsAmong returns those of some names that are an account's ID.
func (r Reader) UserIDsAmong(ctx context.Context, names []string) (ids []string, err error) {
	err = r.where("id IN (?)", bun.List(append([]string{""}, names...))).Table("users").Column("id").Order("id").Scan(ctx, &ids)
	return ids, classify(err)
}

// ImportedKinds lists the kinds of imported hash that accounts still have.
func (r Reader) ImportedKinds(ctx context.Context) ([]string, error) {
	return r.distinct(ctx, "users", "imported_kind")
}

// LockUser returns an account, and keeps other transactions from changing it.
func (tx *Tx) LockUser(ctx context.Context, id string) (*User, error) {
	return onePrepared[User](ctx, tx.Reader, "id = ?"+tx.forUpdate(), id)
}

// CreateUser fails with ErrDuplicate if the ID, address or username is in use.
func (tx *Tx) CreateUser(ctx context.Context, user *User) error {
	if err := tx.insert(ctx, user); err != nil {
		return err
	}
	return tx.label(ctx, user)
}

// CreateUsers is CreateUser for many, and also deletes the attempts that were
// waiting for their addresses.
func (tx *Tx) CreateUsers(ctx context.Context, users []*User) error {
	if err := tx.createUsers(ctx, users); err != nil {
		return err
	}
	return tx.label(ctx, users...)
}

func (tx *Tx) createUsers(ctx context.Context, users []*User) error {
	for chunk := range slices.Chunk(users, 200) {
		if err := tx.insertUsers(ctx, chunk); err != nil {
			return err
		}
		var factors Factors
		var identities Identities
		for _, user := range chunk {
			factors, identities = append(factors, user.Factors...), append(identities, user.Identities...)
		}
		if err := cmp.Or(insertAll(ctx, tx, factors), insertAll(ctx, tx, identities)); err != nil {
			return err
		}
	}
	return tx.exec(ctx, "DELETE FROM attempts WHERE NOT taken AND EXISTS (SELECT 1 FROM users WHERE users.email = attempts.email)")
}

// insertUsers takes one statement on PostgreSQL, and a prepared one for each row on SQLite,
// where a statement of many rows would copy each page that it changes.
func (tx *Tx) insertUsers(ctx context.Context, users []*User) error {
	if tx.isPostgres() {
		return tx.insert(ctx, &users)
	}
	for _, u := range users {
		if err := insertPrepared(ctx, tx, u, ""); err != nil {
			return err
		}
	}
	return nil
}

// UpdateUser saves an account that LockUser returned.
func (tx *Tx) UpdateUser(ctx context.Context, user *User) error {
	before, err := tx.LockUser(ctx, user.ID)
	if err == nil {
		err = touched(tx.db.NewUpdate().Model(user).WherePK().Exec(ctx))
	}
	if err != nil || before.Email == user.Email && slices.Equal(before.labels(), user.labels()) {
		return err
	}
	if err := tx.unlabel(ctx, before); err != nil {
		return err
	}
	return tx.label(ctx, user)
}

// SetLocale saves an account's Locale alone.
func (tx *Tx) SetLocale(ctx context.Context, userID, locale string) error {
	return tx.execOne(ctx, "UPDATE users SET locale = ? WHERE id = ?", locale, userID)
}

// DeleteUser removes an account and all that hangs on it. It fails while the
// account has sessions, whose apps have to be told first.
func (tx *Tx) DeleteUser(ctx context.Context, id string) error {
	if err := tx.DeleteMarks(ctx, id); err != nil {
		return err
	}
	user := new(User)
	if err := tx.db.NewRaw("DELETE FROM users WHERE id = ? RETURNING *", id).Scan(ctx, user); err != nil {
		return classify(err)
	}
	return tx.unlabel(ctx, user)
}
