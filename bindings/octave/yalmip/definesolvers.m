function solvers = definesolvers()
%DEFINESOLVERS YALMIP's solvers, and symcone before them. See SYMCONE_YALMIP.
  original = symcone_internal.yalmip_originals();
  solvers = original.solvers;
  own = solvers(find(strcmpi({solvers.tag}, 'sdpt3'), 1));  % it has every cone of SDPT3's, and log det
  own.tag = 'symcone';
  own.version = '';
  own.subversion = '';
  own.checkfor = {'symcone_yalmip'};
  own.call = 'symcone_internal.call_from_yalmip';
  own.objective.quadratic.convex = 1;
  own.complex = 1;
  own.exponentialcone = 1;
  own.powercone = 1;
  solvers = [own, solvers];
end
