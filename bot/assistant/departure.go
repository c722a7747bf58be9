package assistant

import (
	"context"
	"time"

	"github.com/satchel/satchel/bot"
	"github.com/satchel/satchel/filestore"
)

// teamOf returns the space of a team's first channel, which has the team's own ID.
func teamOf(channel bot.Ref) filestore.Space {
	channel.Conversation = channel.Team
	return spaceOf(channel)
}

// noteChannel records the team of each channel in which the bot is used, and that it is still there.
func (a *assistant) noteChannel(next bot.Handler) bot.Handler {
	return func(ctx context.Context, turn *bot.Turn) error {
		if turn.Kind == bot.KindMessage && turn.Ref.Team != "" && !turn.Resumed {
			space := spaceOf(turn.Ref)
			_, err := a.db.Exec(ctx, `INSERT INTO channels (space, team) VALUES (?, ?) ON CONFLICT (space) DO NOTHING`, space, teamOf(turn.Ref))
			if err == nil {
				_, err = a.db.Exec(ctx, `DELETE FROM departures WHERE space = ?`, space)
			}
			if err != nil {
				a.Logger.WarnContext(ctx, "a channel was not recorded", "error", err)
			}
		}
		return next(ctx, turn)
	}
}

func (a *assistant) arrive(ctx context.Context, in bot.Ref) error {
	_, err := a.db.Exec(ctx, `DELETE FROM departures WHERE space = ? OR space IN (SELECT space FROM channels WHERE team = ?)`, spaceOf(in), teamOf(in))
	return err
}

// depart notes the bot's removal from a conversation or, in a team's first channel, from all of the team.
func (a *assistant) depart(ctx context.Context, turn *bot.Turn) error {
	space := spaceOf(turn.Ref)
	_, err := a.db.Exec(ctx, `INSERT INTO departures (space, left_at)
		SELECT space, CAST(? AS BIGINT) FROM (SELECT CAST(? AS TEXT) AS space UNION SELECT space FROM channels WHERE team = ?) AS spaces
		WHERE TRUE ON CONFLICT (space) DO NOTHING`, time.Now(), space, space)
	return err
}
