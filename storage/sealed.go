package storage

import (
	"context"
	"errors"
	"fmt"

	"github.com/uptrace/bun"
)

// The purposes that stored values are sealed for. Each is the name of its table.
const (
	SealedKey      = "signing_keys"
	SealedMessage  = "outbox"
	SealedFactor   = "factors"
	SealedRequest  = "pushed_requests"
	SealedIdentity = "identities"
	SealedArrival  = "arrivals"
	SealedSecret   = "lasting_secrets"
)

// sealedTables has the signing keys last. A start checks the secret against
// them, and so is refused for as long as anything still needs an old secret.
var sealedTables = []string{SealedMessage, SealedRequest, SealedArrival, SealedIdentity, SealedFactor, SealedSecret, SealedKey}

// laterTables are missing from a database before these schema versions.
var laterTables = map[string]int{SealedArrival: 4, SealedIdentity: 4, SealedSecret: 5}

type sealedRow struct {
	ID     string
	Sealed []byte
}

// Reseal replaces each sealed value that does not start with keyID by what
// reseal makes of it, and returns how many there were.
func (s *Store) Reseal(ctx context.Context, keyID []byte, reseal func(purpose string, sealed []byte) ([]byte, error)) (count int, err error) {
	for _, table := range sealedTables {
		stale := func(query *bun.SelectQuery) *bun.SelectQuery {
			return query.Where("SUBSTR(sealed, 1, ?) <> ?", len(keyID), keyID).ModelTableExpr("? AS sealed_row", bun.Ident(table))
		}
		err := inOrder(ctx, s.Reader, stale, "id", func(row *sealedRow) string { return row.ID }, func(row *sealedRow) error {
			fresh, err := reseal(table, row.Sealed)
			if err != nil {
				return fmt.Errorf("%s %s: %w", table, row.ID, err)
			}
			count++
			return s.Write(ctx, func(ctx context.Context, tx *Tx) error {
				return tx.exec(ctx, "UPDATE ? SET sealed = ? WHERE id = ? AND sealed = ?", bun.Ident(table), fresh, row.ID, row.Sealed)
			})
		})
		if err != nil {
			return count, err
		}
	}
	return count, nil
}

// NoteSecretUse records that an instance is sealing under a key.
func (tx *Tx) NoteSecretUse(ctx context.Context, keyID []byte) error {
	return tx.exec(ctx, "INSERT INTO secret_uses (key_id, used_at) VALUES (?, ?) ON CONFLICT (key_id) DO UPDATE SET used_at = excluded.used_at", keyID, Now())
}

// SecretUse returns how many stored values are sealed under a key, and when an
// instance last noted that it seals under it.
func (r Reader) SecretUse(ctx context.Context, keyID []byte) (values int64, lastUsed Time, err error) {
	version, err := r.schemaVersion(ctx)
	if err != nil {
		return 0, 0, err
	}
	for _, table := range sealedTables {
		if version < laterTables[table] {
			continue
		}
		count, err := r.where("SUBSTR(sealed, 1, ?) = ?", len(keyID), keyID).Table(table).Count(ctx)
		if err != nil {
			return 0, 0, classify(err)
		}
		values += count
	}
	err = r.db.NewRaw("SELECT COALESCE(MAX(used_at), 0) FROM secret_uses WHERE key_id = ?", keyID).Scan(ctx, &lastUsed)
	return values, lastUsed, classify(err)
}

// LastingSecret returns a sealed secret. If there is none yet, it stores the one given.
func (s *Store) LastingSecret(ctx context.Context, id string, ifNone []byte) (sealed []byte, err error) {
	read := func() error {
		return classify(s.db.NewRaw("SELECT sealed FROM lasting_secrets WHERE id = ?", id).Scan(ctx, &sealed))
	}
	if err := read(); !errors.Is(err, ErrNotFound) {
		return sealed, err
	}
	err = s.Write(ctx, func(ctx context.Context, tx *Tx) error {
		return tx.exec(ctx, "INSERT INTO lasting_secrets (id, sealed) VALUES (?, ?) ON CONFLICT DO NOTHING", id, ifNone)
	})
	if err == nil {
		err = read() // Another instance may have been first.
	}
	return sealed, err
}
