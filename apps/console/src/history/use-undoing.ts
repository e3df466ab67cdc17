import { useMutation } from '@tanstack/react-query';
import { useEffect } from 'react';
import { remoteRestore, remoteRevert, type RestoreRequest, type RevertRequest, ROUTES } from '#client';
import { ifFound, type ObjectKind, type UndoResult } from '#domain';
import { useRights } from '../api/caller.js';
import { isVerdict, newIdempotencyKey, server } from '../api/http.js';
import { refreshPresent } from '../api/reads.js';
import type { Subject } from '../api/subject.js';
import { kindOf } from '../objects/definition.js';
import type { Point } from '../place/place.js';

export interface Undo {
  readonly action: 'restore' | 'revert';
  readonly subject: Subject;
  /** What to go back to, or the commit to take out. */
  readonly point: Point;
  /** For a revert on a catalog's page: the database whose writers may make it too. */
  readonly within?: string;
}

export interface Undoing {
  /** `unanswered` is a commit that may or may not have been made. */
  readonly stage: 'previewing' | 'unavailable' | 'previewed' | 'committing' | 'unanswered' | 'done';
  /** The preview, or at the end what was done. */
  readonly result?: UndoResult;
  /** Why there is no preview, or no answer. */
  readonly failure?: Error;
  /** Why the last commit was refused. Any preview is then a new one. */
  readonly refusal?: Error;
  readonly previewAgain: () => void;
  /** Commits what the preview shows. After no answer it sends the same commit again, with its first message. */
  readonly confirm: (message?: string) => void;
}

/** Previews an undo, and commits that very preview once at most. */
export function useUndoing(undo: Undo, onDone: () => void): Undoing {
  const { action, subject, point } = undo;
  const { catalog, database, name } = subject;
  const send = (request: RestoreRequest | RevertRequest): Promise<UndoResult> =>
    action === 'restore'
      ? remoteRestore(server, catalog, request)
      : remoteRevert(server, catalog, request as RevertRequest);
  // A commit may reach beyond the subject's database, and whoever may write to the catalog can revert all of it.
  const revertScope = useRights().allows({ right: 'write', catalog }) ? {} : { database: database ?? undo.within };

  const preview = useMutation({
    async mutationFn() {
      const body = { ...point, ...(action === 'revert' ? revertScope : { database, name, kind: await kindAt(undo) }) };
      const result = await send({ ...body, dryRun: true });
      return { result, request: { ...body, ifPreview: result.preview, idempotencyKey: newIdempotencyKey() } };
    },
  });
  const { mutate: previewAgain } = preview;
  useEffect(() => previewAgain(), [previewAgain]);

  const commit = useMutation({
    mutationFn: send,
    onSuccess() {
      void refreshPresent();
      onDone();
    },
    onError(error) {
      if (isVerdict(error)) previewAgain();
    },
  });

  const refusal = isVerdict(commit.error) ? commit.error : undefined;
  const unanswered = refusal ? undefined : (commit.error ?? undefined);

  function stageOf(): Undoing['stage'] {
    if (commit.isSuccess) return 'done';
    if (commit.isPending) return 'committing';
    if (unanswered) return 'unanswered';
    if (preview.isError) return 'unavailable';
    return preview.isSuccess ? 'previewed' : 'previewing';
  }

  function confirm(message?: string): void {
    if (unanswered && commit.variables) commit.mutate(commit.variables);
    else if (preview.data) commit.mutate({ ...preview.data.request, message });
  }

  // The answer to a commit that was sent again has only the commit, and the preview says what that did.
  const result = preview.data && { ...preview.data.result, ...commit.data };
  return {
    stage: stageOf(),
    result,
    failure: unanswered ?? preview.error ?? undefined,
    refusal,
    previewAgain,
    confirm,
  };
}

/** An address says `table` for a view too, but a restore has to be told exactly. */
async function kindAt({ subject, point }: Undo): Promise<ObjectKind | undefined> {
  if (subject.name === undefined) return undefined;
  return kindOf(subject, await ifFound(server.call({ ...ROUTES.definition(subject), query: point })));
}
