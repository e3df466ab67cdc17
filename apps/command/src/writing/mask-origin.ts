import {
  type CommitRequest,
  type DecidedStep,
  type DecisionTools,
  definitionIn,
  holdsSecret,
  splitIntoSteps,
} from '#domain';
import { type Keyring, SealedValues } from '#events';

type Tools = DecisionTools & { readonly keyring: Keyring };

/** A commit's message, without what looks like a credential, and without the secrets that the commit gives. */
export function maskedMessage({ message, commands }: CommitRequest, tools: Tools): string | undefined {
  return message && sealedBy(commands, tools).maskMessage(tools.secrets.policy.concealText(message) ?? message);
}

/** A request's steps, whose statements repeat no secret that they give. */
export function withMaskedStatements(
  steps: readonly DecidedStep[],
  request: CommitRequest,
  tools: Tools,
): readonly DecidedStep[] {
  if (!steps.some(givesSecret)) return steps;
  const shared = request.statement && sealedBy(request.commands, tools).maskStatement(request.statement);
  const parts = splitIntoSteps(request);
  return steps.map((step, index) => {
    if (step.statement === undefined || step.statement === request.statement) return { ...step, statement: shared };
    return { ...step, statement: sealedBy(parts[index]?.commands ?? [], tools).maskStatement(step.statement) };
  });
}

function givesSecret({ events }: DecidedStep): boolean {
  return events.some((event) => holdsSecret(definitionIn(event) ?? {}));
}

function sealedBy(commands: CommitRequest['commands'], { secrets, keyring, analyser }: Tools): SealedValues {
  return new SealedValues(commands, { policy: secrets.policy, keyring, sql: analyser });
}
