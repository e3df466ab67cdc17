import type { ReactNode } from 'react';
import { usePlace } from '../place/navigation.js';
import { JobList } from './job-list.js';
import { JobPage } from './job-page.js';

export default function JobsPage(): ReactNode {
  const { job } = usePlace();
  return job === undefined ? <JobList /> : <JobPage key={job} name={job} />;
}
