import { z } from 'zod';
import { durationSetting } from '../../core/time/duration-setting.js';

const address = z.string().min(1).max(2048);

export const sourceSettingsSchema = z
  .strictObject({
    link: z.enum(['mqtt', 'serial']).default('mqtt').describe('How the emulated source is joined to the bench.'),
    address: address.optional().describe('The link to a source of your own, in place of the emulated one.'),
    detector: address.optional().describe('The link to the detector on which that source shines.'),
    board: address.optional().describe("That detector's format, if it does not speak the protocol: a name or a file."),
    lead: durationSetting(0.1, 30).prefault('2s').describe('In real time, how far ahead the rate is sent.'),
  })
  .refine((source) => !source.address === !source.detector, {
    path: ['address'],
    error: 'a source of your own needs both address and detector; give both, or neither',
  })
  .refine((source) => !source.board || source.detector, {
    path: ['board'],
    error: 'it describes a detector of your own; give address and detector too',
  });
