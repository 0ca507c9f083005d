function symcone_yalmip()
%SYMCONE_YALMIP Make 'symcone' a solver of YALMIP, for this session.
%   Call it once, after YALMIP is on the path. Then, for example:
%
%     optimize(constraints, objective, sdpsettings('solver', 'symcone', 'symcone.tol', 1e-9))
%
%   YALMIP has no way to add a solver, so this puts a folder at the front of the path
%   whose definesolvers and sdpsettings extend YALMIP's. No file of YALMIP's is changed.
%
%   See also SYMCONE_OPTIONS.
  folder = fullfile(fileparts(mfilename('fullpath')), 'yalmip');
  if any(strcmp(folder, strsplit(path(), pathsep()))), rmpath(folder); end
  symcone_internal.require(exist('definesolvers', 'file') && exist('sdpsettings', 'file'), ...
                           'put YALMIP and its subfolders on the path first');
  % A handle stays with the file that it was made for.
  setappdata(0, 'symcone_yalmip', struct('solvers', {definesolvers()}, 'sdpsettings', @sdpsettings));
  addpath(folder, '-begin');
  clear('solvesdp', 'compileinterfacedata');  % they remember which solvers there are
end
