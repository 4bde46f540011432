import { workerData } from 'piscina';
import { allocatePiece, type Outcome, type Settings } from './allocate-piece.js';
import type { Piece } from './formats.js';

export default function allocateInWorker(piece: Piece): Promise<Outcome> {
  return allocatePiece(piece, workerData as Settings);
}
