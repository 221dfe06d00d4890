/** Some bytes of a packed file. They come back short at its end. */
type Slice = (from: number, to: number) => Promise<Bytes>;

/** What a player is to be told of a film or a sound. It has a type and a head for each of the player's buffers. */
interface FilmFacts {
  types: string[];
  heads: Bytes[];
  /** In seconds, or 0 if it is not known. */
  duration: number;
}

/** A stretch of a film: a part for each buffer. */
interface Stretch {
  parts: Bytes[];
  /** The cursor of what follows, if anything does. */
  next?: number;
  /** Its time, where its bytes do not tell that. */
  offset?: number;
}

interface Film extends FilmFacts {
  /** The cursor from which a time can be played. */
  seek(time: number): number;
  take(cursor: number): Promise<Stretch>;
}

/** Gives nothing for a file that cannot be fed in parts. */
type OpenFilm = (slice: Slice, size: number) => Promise<Film | undefined>;

/** With neither, it asks only for the facts. */
interface ReelRequest {
  time?: number;
  cursor?: number;
}

type Reel = FilmFacts & Partial<Stretch>;
type AskForReel = (request: ReelRequest) => Promise<Reel | null | undefined>;

/** A frame of a track. The times are in the track's own units, and it shows after its delay. */
interface Sample {
  time: number;
  duration: number;
  delay: number;
  isKey: boolean;
}
