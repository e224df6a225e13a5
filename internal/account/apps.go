package account

import (
	"cmp"
	"context"
	"log/slog"

	"lintel/internal/config"
	"lintel/storage"
)

// Enter holds a session, and notes that it has entered an app, so that the app shows
// on the dashboard and hears when the session ends. It writes only the first time.
func (s *Service) Enter(ctx context.Context, tx *storage.Tx, v Visitor, session *storage.Session, clientID string) error {
	live, err := Hold(ctx, tx, session)
	if err != nil || live.ClientIDs.Has(clientID) {
		return err
	}
	live.ClientIDs = live.ClientIDs.With(clientID)
	if err := tx.SaveSessionApps(ctx, live); err != nil {
		return err
	}
	if err := tx.Connect(ctx, session.UserID, clientID); err != nil {
		return err
	}
	return s.Record(ctx, tx, v, AppEvent("app_entered", session, clientID))
}

// AnyOutsider stands for an outside client in the events that any number of them could cause.
// Its space keeps it from being a client's ID.
const AnyOutsider = "outside clients"

// auditedAs is a client's ID in such events.
func auditedAs(client *config.Client) string {
	if client.Outside {
		return AnyOutsider
	}
	return client.ID
}

// NoteRefusal audits that a session's user is in none of the groups of an app, or of its API.
func (s *Service) NoteRefusal(ctx context.Context, v Visitor, session *storage.Session, client *config.Client, by *config.Guard) error {
	event := AppEvent("app_refused", session, auditedAs(client))
	if event.Detail = "not in allowed_groups"; client.Admits(session.User.AllGroups()) {
		event.Detail += " of " + by.Name
	}
	return s.Store.Write(ctx, func(ctx context.Context, tx *storage.Tx) error {
		if _, err := Hold(ctx, tx, session); err != nil {
			return err
		}
		return s.RecordSparingly(ctx, tx, v, event)
	})
}

// NoteBadRequest keeps why a request in a client's name was refused, if there are admin pages to show that. Anyone
// can send one, so it takes the writer only while there is allowance left, and repeats of a cause have little.
func (s *Service) NoteBadRequest(ctx context.Context, v Visitor, client *config.Client, cause string) {
	if !s.Config.HasAdminPages() {
		return
	}
	clientID := auditedAs(client)
	limits := counters{badRequestsPerCause.of(clientID + " " + cause), badRequestsPerNetwork.of(v.Network()), badRequestsPerClient.of(clientID)}
	err := s.lookAhead(ctx, limits)
	if err == nil {
		err = s.Store.Write(ctx, func(ctx context.Context, tx *storage.Tx) error {
			if err := limits.settle(ctx, tx, true); err != nil {
				return err
			}
			return s.Record(ctx, tx, v, storage.Event{Kind: "request_refused", ClientID: clientID, Detail: cause})
		})
	}
	if err := unlessThrottled(err); err != nil {
		slog.Error("a refusal could not be kept for the admin pages", "reason", err)
	}
}

// RevokeApp ends an app's grants and consent for a session's user, and signs
// them out of it.
func (s *Service) RevokeApp(ctx context.Context, v Visitor, session *storage.Session, clientID string) error {
	return s.changeOwn(ctx, session, s.disconnect(v, clientID, errNoChange))
}

func (s *Service) disconnect(v Visitor, clientID string, ifMissing error) change {
	return func(ctx context.Context, tx *storage.Tx, user *storage.User) error {
		if connection, err := storage.Optional(tx.Connection(ctx, user.ID, clientID)); connection == nil {
			return cmp.Or(err, ifMissing)
		}
		if err := editSessions(ctx, tx, user, func(each *storage.Session) error { return s.leave(ctx, tx, each, clientID) }); err != nil {
			return err
		}
		if err := tx.DeleteConnection(ctx, user.ID, clientID); err != nil {
			return err
		}
		return s.Record(ctx, tx, v, storage.Event{Kind: "app_revoked", UserID: user.ID, Email: user.Email, ClientID: clientID})
	}
}

// leave takes apps out of a session that is being edited, and tells those that it had entered.
func (s *Service) leave(ctx context.Context, tx *storage.Tx, session *storage.Session, clientIDs ...string) error {
	entered := session.ClientIDs
	session.ClientIDs = entered.Without(clientIDs...)
	return s.notifyApps(ctx, tx, session, entered.Without(session.ClientIDs...)...)
}

// AppEvent describes what a session did with an app.
func AppEvent(kind string, session *storage.Session, clientID string) storage.Event {
	return storage.Event{Kind: kind, UserID: session.UserID, Email: session.User.Email, ClientID: clientID}
}
